format: 1
providers: []
