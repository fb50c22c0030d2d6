from decimal import Decimal


def main():
    total, ten = Decimal(0), Decimal(10)
    for k in range(1, 2000002):
        total += k / ten
    print(total)


main()
