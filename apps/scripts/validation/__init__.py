"""The cases of docs/validation.md."""
