type: object
properties:
  series:
    type: object
    additionalProperties:
      type: object
      required: [parts]
      additionalProperties: false
      properties:
        parts: { type: integer, minimum: 2 }
        indicator: { type: string }
