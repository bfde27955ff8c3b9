definitions:
  config:
    /hippo:configuration/hippo:groups/cms-admin:
      hipposys:members:
        operation: add
        type: string
        value: [cms-manager]
