from treesets_plugin.cli import main

main()
