"""The live page. Every request carries its whole job, so the server holds no state that could fall behind."""
