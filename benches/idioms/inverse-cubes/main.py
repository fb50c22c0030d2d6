def main():
    total = 0.0
    for i in range(3000000, 4000001):
        total += 1 / i**3
    print(total)


main()
