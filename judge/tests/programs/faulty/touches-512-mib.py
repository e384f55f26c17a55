cells = b"x" * (512 << 20)
print(3)
