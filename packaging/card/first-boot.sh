#!/bin/sh
# Installs the nuskit agent from this folder of the boot partition, with no network. `nuskit card` put it here.
#   first-boot.sh          run from cmdline.txt or firstrun.sh: hands the work to a unit, which runs at each boot until it succeeds
#   first-boot.sh install  run by that unit
here=$(cd "$(dirname "$0")" && pwd)
boot=${here%/*}
# Tests give a folder that stands for /.
root=${NUSKIT_ROOT-}
unit=nuskit-first-boot.service
agent=$root/usr/bin/nuskit-agent
log=$root/run/nuskit-first-boot.log
unfinished=/etc/nuskit/.from-card
umask 022

# report LINE...: the boot partition is the only place that the owner can read, perhaps in Notepad.
report() {
  printf '%s\n' "$@" | sed 's/$/\r/' >"$boot/nuskit-first-boot.txt"
  sync
}

# fail CAUSE REMEDY
fail() {
  report "FAILED: $1" "$2" 'nuskit tries again at every boot.' '' "$(tail -n 20 "$log")"
  echo "$1 $2" >&2
  exit 1
}

# put MODE PATH <CONTENT: a power cut leaves the old file or the new one.
put() {
  mkdir -p "$root${2%/*}" && cat >"$root$2.new" && chmod "$1" "$root$2.new" && sync "$root$2.new" &&
    mv -f "$root$2.new" "$root$2"
}

# Takes out the words that `nuskit card` added. It writes in place: FAT cannot replace a file atomically, and without this
# one a Pi does not boot.
unhook() {
  options=' systemd.wants=kernel-command-line.service( systemd.unit=graphical.target)?( systemd.run_(failure|success)_action=none){2}'
  run=' systemd.run=-[^ ]*/nuskit/first-boot.sh'
  # os_prefix in config.txt can put the file in any folder, or put something before its name.
  find "$boot" -type f -iname '*cmdline.txt' | while IFS= read -r file; do
    grep -qs nuskit/first-boot.sh "$file" || continue
    # Beside a systemd.run of the owner's, the options are the owner's too.
    text=$(sed -E "/systemd.run=.*systemd.run=/!s#$options$run##; s#$run##" "$file") || continue
    printf "%-$(($(wc -c <"$file") - 1))s\\n" "$text" | dd of="$file" bs=4096 conv=notrunc,fsync status=none &&
      printf '%s\n' "$text" | dd of="$file" bs=4096 conv=notrunc status=none &&
      truncate -s "$(printf '%s\n' "$text" | wc -c)" "$file"
  done
  sync
}

# An overlay can also be set in /etc/overlayroot.conf, which `nuskit card` cannot see.
refuse_overlay() {
  grep -sE '^[^ ]+ / overlay ' "$root/proc/mounts" >"$log" || return 0
  fail 'The system runs on an overlay, so the agent would be lost at the next start.' \
    'Add overlayroot=disabled to cmdline.txt, and run `nuskit card` again.'
}

register() {
  put 644 "/etc/systemd/system/$unit" 2>"$log" <<END &&
[Unit]
Description=Install the nuskit agent from the boot partition
RequiresMountsFor=$boot
ConditionPathExists=$here/first-boot.sh

[Service]
Type=oneshot
ExecStart=/bin/sh $here/first-boot.sh install

[Install]
WantedBy=multi-user.target
END
    systemctl --quiet enable $unit 2>"$log" ||
    fail 'The system partition cannot be written to.' 'Flash the card again, or try another card.'
  sync
  unhook
  # Imager's firstrun.sh ends in a restart, which would cut the installation short.
  grep -qs systemd.unit=kernel-command-line.target "$root/proc/cmdline" || systemctl start --no-block $unit
}

install_files() {
  put 644 /usr/lib/nuskit/nuskit-agent.js <nuskit-agent.js &&
    echo '{ "type": "module" }' | put 644 /usr/lib/nuskit/package.json &&
    put 644 /usr/share/doc/nuskit-agent/copyright <copyright &&
    put 755 /usr/bin/nuskit-agent <nuskit-agent &&
    put 644 /usr/lib/systemd/system/nuskit-agent.service <nuskit-agent.service &&
    install_configuration
}

# An image's own configuration stays. One that an unfinished installation put there gives way to the owner's corrections.
install_configuration() {
  [ -e "$root/etc/nuskit/agent.yaml" ] && [ ! -e "$root$unfinished" ] && return
  put 644 $unfinished </dev/null && put 600 /etc/nuskit/agent.yaml <agent.yaml
}

install_node() {
  mkdir -p "$root/opt/node/bin"
  node=$root/opt/node/bin/node
  tar -xOf node.tar.?z --wildcards --no-wildcards-match-slash '*/bin/node' >"$node.new" 2>"$log" || {
    rm -f "$node.new"
    fail 'Node could not be unpacked.' 'If the card is not full, run `nuskit card` again with a Linux build of Node.'
  }
  chmod 755 "$node.new"
  "$node.new" --version >"$log" 2>&1 || {
    rm -f "$node.new"
    fail "The Node on this card does not run on this board ($(uname -m), with a $(getconf LONG_BIT)-bit system)." \
      'Run `nuskit card` again with --node and a build for it. A Pi 1 or a Pi Zero W needs a linux-armv6l build.'
  }
  sync "$node.new"
  mv -f "$node.new" "$node"
}

install_agent() {
  report 'UNFINISHED: nuskit was installing its agent when the power went.' \
    'Start the device again, and give it five minutes.'
  cd "$here" || exit 1
  sha256sum --quiet --strict -c SHA256SUMS >"$log" 2>&1 ||
    fail 'The files in the nuskit folder are damaged.' 'Run `nuskit card` again, and eject the card before you pull it out.'
  install_files 2>"$log" || fail 'The agent could not be copied to the system partition.' 'Make room there, or try another card.'
  # The image may have a Node of its own.
  "$agent" --version >"$log" 2>&1 || {
    install_node
    "$agent" --version >"$log" 2>&1
  } || fail 'The agent does not run on the Node from this card.' 'Run `nuskit card` again, with Node 20.19 or later.'

  systemctl --quiet enable nuskit-agent.service >"$log" 2>&1 || fail 'systemd refused the agent.' 'Its reason is below.'
  systemctl cat bluetooth.service >/dev/null 2>&1 ||
    fail 'This image has no BlueZ, so the device cannot use Bluetooth.' \
      'Connect it by Ethernet, run `sudo apt install bluez` on it and restart it. Or flash Raspberry Pi OS, which has BlueZ.'
  # The agent works without these settings, only more slowly.
  tuning=$("$agent" tune-bluetooth 2>&1)
  systemctl restart nuskit-agent.service >"$log" 2>&1 || {
    journalctl --quiet --boot --unit nuskit-agent --output cat --lines 10 >>"$log" 2>&1
    fail 'The agent is installed, but did not start.' 'Its last words are below. Its settings are in nuskit/agent.yaml.'
  }

  sync
  systemctl --quiet disable $unit
  rm -f "$root/etc/systemd/system/$unit" "$root$unfinished"
  installed='INSTALLED: the nuskit agent starts at every boot.'
  report "$installed"
  # Kernel updates need the room.
  cd / && rm -rf "$here"
  report "$installed" '' "$tuning" '' 'What `nuskit-agent doctor` found at the first boot:' "$(timeout 120 "$agent" doctor 2>&1)"
}

refuse_overlay
case ${1-} in
install) install_agent ;;
*) register ;;
esac
