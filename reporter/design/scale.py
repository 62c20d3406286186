"""The five grades, as every output colours them."""

# Each is darker than the last, so the order survives greyscale and colour blindness.
GRADE_FILLS = {1: "#f1f6fa", 2: "#cfe1ed", 3: "#f2c063", 4: "#e0813a", 5: "#9b1c24"}
GRADE_INKS = {1: "#1c2733", 2: "#1c2733", 3: "#1c2733", 4: "#16100a", 5: "#ffffff"}
