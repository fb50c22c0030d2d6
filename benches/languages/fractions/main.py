from decimal import Decimal


def main():
    one, rate, deposit = Decimal(1), Decimal("1.000001"), Decimal("0.05")
    series, balance = Decimal(0), Decimal(1000)
    for i in range(1, 500001):
        series += one / (i * i)
        balance = balance * rate + deposit
    print(f"{series.normalize():f}")
    print(f"{balance.normalize():f}")


main()
