type: object
properties:
  designs:
    type: object
    additionalProperties:
      type: object
      required: [title, n, d, share]
      additionalProperties: false
      properties:
        title: { type: string }
        n: { type: integer, minimum: 100 }
        d: { type: number, exclusiveMinimum: -0.5, exclusiveMaximum: 0.5 }
        missing: { type: number, minimum: 0, exclusiveMaximum: 1 }
        gap: { type: integer, minimum: 0 }
        share: { type: number, exclusiveMinimum: 0 }
  series:
    type: object
    additionalProperties:
      type: object
      required: [periods, longest, cuts]
      additionalProperties: false
      properties:
        periods: { type: array, items: { type: integer, minimum: 2 } }
        longest: { type: integer, minimum: 2 }
        cuts: { type: integer, minimum: 1 }
        regressor: { type: string }
