type: object
properties:
  every: { type: integer, minimum: 1 }
  periods:
    type: object
    propertyNames: { enum: [m4-hourly, m3-monthly, m3-quarterly, m3-yearly] }
    additionalProperties: { type: array, items: { type: integer, minimum: 2 } }
