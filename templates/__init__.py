"""The builders of the templates. Each module builds the file of its name in workbooks/."""
