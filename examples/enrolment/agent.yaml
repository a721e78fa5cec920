# The agent's configuration, as it would be in the gateway's image.
methods:
  make-key:
    run: [./gateway.js, make-key]
    undo: [./gateway.js, remove-key]
  claim:
    run: [./gateway.js, claim]
    undo: [./gateway.js, release]
  start-app: [./gateway.js, start-app]
