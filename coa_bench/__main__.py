from coa_bench.cli import main

main()
