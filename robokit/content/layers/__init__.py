"""The explorers' layers. Each module holds those of about one chapter."""
