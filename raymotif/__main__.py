from raymotif.cli import main

main()
