import csv
import math

with open("measurements.csv", newline="") as file:
    rows = csv.reader(file)
    table = {name: [] for name in next(rows)}
    columns = list(table.values())
    for row in rows:
        for column, cell in zip(columns, row):
            column.append(float(cell))
print(len(table["time"]), math.floor(sum(table["pressure"])))
