# The nuskit agent. After a change: sudo nuskit-agent doctor && sudo systemctl restart nuskit-agent
version: 1

# When clients are let in: always, offline (while there is no network), or unprovisioned (until one is saved).
available: offline
# What the device must reach to count as online. `nuskit diagnose` tries these too.
#checks: [https://example.com/health, tcp://broker.example.com:8883]
# Clients are also let in for this long after each start, and after `nuskit-agent window`.
#windowSeconds: 120
# How long the network must be gone before the device advertises again.
#graceSeconds: 60
# How long a client has to come back after a change or a session.
#lingerSeconds: 120

# Without these, each device makes its own, or takes them from nuskit.txt on the boot partition.
# A code here is shared by every copy of the image. Keep this file private if it holds one.
#name: greenhouse
#code: XXXX-XXXX

# Where nuskit.txt is looked for: true for /boot/firmware and /boot, a folder, or false.
#bootFolder: true
# Whether a code that the device made is written there as nuskit-code.txt, until it is first used.
#writeCode: true

# The https address of your copy of the web page. The device's link and QR code then open it.
#page: https://example.com/setup/

# What a client may do besides joining Wi-Fi. Forbidding sshKeys also forbids starting sshd and making a user.
# logs, pull, reboot and tunnel are off unless set here, if sshKeys is forbidden or the agent is open. So is pull, if files is.
#allow:
#  hostname: true
#  timezone: true
#  time: true
#  country: true
#  sshKeys: true
#  sshd: true
#  user: true
#  files: true
#  forget: true
#  steps: true
#  logs: true
#  pull: true
#  reboot: true
#  tunnel: true
# The only account that may get SSH keys. Default: the one that the client names, or else the first person's.
#sshUser: pi

# Where pushed files land, and what `nuskit pull` can read.
# The unit needs a ReadWritePaths= line for a folder outside /etc, /boot and the homes.
#files:
#  folders: [/var/lib/nuskit/files]
#  maxBytes: 16777216

# The ports on this device's loopback that `nuskit tunnel` and `nuskit ssh` may reach. Default: sshd's.
#tunnel:
#  ports: [22, 80]

# A file for `nuskit logs` to read. Default: the journal.
#logs:
#  file: /var/log/messages

# Programs, each a path and its arguments. No shell reads them.
# This one gets waiting, available, connected, provisioning, dormant or stopped as its last argument.
#onStateChange: [/usr/local/bin/status-led]
# For `nuskit identify`.
#identify: [/usr/local/bin/blink, --times, 3]
# For `nuskit call`: JSON on standard input, and JSON on standard output.
#methods:
#  claim:
#    run: [/usr/local/bin/claim]
#    undo: [/usr/local/bin/unclaim]
#    timeoutSeconds: 30

# Default: the first of each.
#adapter: hci0
#wifiInterface: wlan0
# Whether a soft rfkill block on Bluetooth is lifted.
#unblock: true

# Classic Bluetooth, beside Bluetooth LE.
#spp: false
# Espressif's "ESP BLE Provisioning" apps for iPhone and Android. They set only Wi-Fi, with a code of their own.
#espressif: false
# These two are not encrypted: anyone in range can overhear the Wi-Fi password. Improv also has no code.
#console: false
#improv: false
