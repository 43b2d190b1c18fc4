from invsim.cli import main

main()
