"""The stages of a job, from opening its file to writing the result, and the profiles and links that they need."""
