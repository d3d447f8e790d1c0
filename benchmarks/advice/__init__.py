"""The parts of the audit of the advice. They share no code with relmodels."""
