from slabline.cli import main

main()
