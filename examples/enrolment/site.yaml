ssid: Plant
password: { env: PLANT_PASSWORD }
files:
  - { name: app.conf, from: { column: config file } }
steps:
  - { method: make-key, input: { name: { column: device } } }
  - method: claim
    input: { service: { env: ENROL_SERVICE }, token: { column: claim token } }
  - { method: start-app, when: saved }
