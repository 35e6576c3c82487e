"""The lists that an assistant gives or keeps: a roster, a gradebook, changes and owners."""
