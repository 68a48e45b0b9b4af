"""The prime field's inverse, product and update, beside plain loops and the processor's peak."""

import harness

# The matrix product makes a 61-bit product from three 32-bit ones.
LIMB_PRODUCTS = 3


def main() -> None:
    """Run the Go side, which checks that both versions agree, and print its table."""
    options = harness.parser(__doc__).parse_args()
    harness.begin("The prime field", options.threads, [])
    program = harness.build("bench/cmd/field")
    report = harness.run(program, f"-threads={options.threads}", f"-quick={options.quick}").json()
    print(
        f"Tier: {report['tier']}. The plain loops use one thread. The peak is the measured rate of"
        f" 32-bit vector products on the same threads, over the {LIMB_PRODUCTS} in a product of elements.\n"
    )
    rows = []
    for row in report["rows"]:
        rate, peak = row["products"] / row["seconds"], row["peak"] / LIMB_PRODUCTS
        times = [harness.duration(row["seconds"]), harness.duration(row["plain"])]
        ratios = [
            f"{row['plain'] / row['seconds']:.1f}",
            f"{rate / 1e9:.2f}",
            f"{rate / peak:.0%}" if peak else "-",
        ]
        rows.append([row["work"], row["n"], row["threads"], *times, *ratios])
    harness.table(
        ["Work", "n", "Threads", "qwbench", "Plain loops", "Speed-up", "10⁹ products/s", "Of peak"], rows
    )


if __name__ == "__main__":
    main()
