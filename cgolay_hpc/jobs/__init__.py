"""Job files and the settings that they share with the flags."""
