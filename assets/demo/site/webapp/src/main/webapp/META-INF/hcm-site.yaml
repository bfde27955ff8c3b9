name: acme
hstRoot: /hst:acme
