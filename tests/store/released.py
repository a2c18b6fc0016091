"""What the release with format 1 stored. Never regenerate these files."""

from pathlib import Path

STORED = Path(__file__).with_name("format-1")
