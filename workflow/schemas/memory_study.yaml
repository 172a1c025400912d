type: object
properties:
  lengths:
    type: array
    minItems: 1
    items:
      type: object
      required: [n, share, conditions]
      additionalProperties: false
      properties:
        n: { type: integer, minimum: 64 }
        share: { type: number, exclusiveMinimum: 0 }
        conditions: { type: array, minItems: 1, items: { enum: [plain, seasons, gaps, student, garch] } }
  series:
    type: object
    additionalProperties: { type: array, minItems: 1, items: { enum: [values, log] } }
