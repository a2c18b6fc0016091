"""A reader for each form of file. Each gives `Found`, or None if the file has another form."""
