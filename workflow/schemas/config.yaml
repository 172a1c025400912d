# The top level. Each other file here is the section of its name. Where a schema lists properties,
# no others are allowed; `fault` replaces the validator's message.
type: object
properties:
  seed: { type: integer, minimum: 0 }
  replicates: { type: integer, minimum: 2 }
  chunk_size: { type: integer, minimum: 1 }
  compile_first: { type: boolean }
  recompute: { type: boolean }
  directory: { type: string, minLength: 1 }
