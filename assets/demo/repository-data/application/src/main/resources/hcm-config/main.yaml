definitions:
  namespace:
    acme:
      uri: http://example.org/acme/nt/1.0
      cnd: namespaces/acme.cnd
