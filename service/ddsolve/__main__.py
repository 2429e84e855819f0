from ddsolve.cli.main import main

main()
