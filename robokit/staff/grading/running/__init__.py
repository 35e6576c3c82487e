"""Start the processes that run students' code, keep them within limits, and end them."""
