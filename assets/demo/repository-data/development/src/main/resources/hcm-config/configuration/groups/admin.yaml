definitions:
  config:
    /hippo:configuration/hippo:groups/admin:
      hipposys:members:
        operation: add
        type: string
        value: [developer]
