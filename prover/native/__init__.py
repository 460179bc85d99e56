"""What lets plain Python files run at C speed: flat vectors, and the build that compiles their users."""
