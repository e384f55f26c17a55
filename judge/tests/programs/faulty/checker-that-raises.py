raise ValueError("a slip of the checker's")
