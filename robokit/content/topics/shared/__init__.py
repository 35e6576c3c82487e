"""Steps, arms and sentences that several topics use."""
