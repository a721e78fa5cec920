import { lazily, numberOption, type Command } from '@nuskit/command/program';
import { secondsOption, wholeNumberOption } from '../shared-flags.ts';

export function declareTerm(program: Command): void {
  program
    .command('term')
    .description('talk to a serial device: Nordic UART, HM-10, Microchip or SPP')
    .argument('<device>', 'an advertised name, a Bluetooth address, spp://… or udp://…')
    .option('--eol <ending>', 'end each line with lf, crlf, cr or none (default: lf; pipes and --raw go unchanged)')
    .option('--raw', 'send each key at once, and let the device control the terminal; Ctrl-] quits')
    .option('--hex', 'show what arrives as hex')
    .option('--reconnect', 'connect again whenever the link is lost')
    .option('--wait <seconds>', 'once piped input ends, quit after this much silence', secondsOption('--wait', 0), 2)
    .optionsGroup('For a board that loses input:')
    .option(
      '--write-size <bytes>',
      'the most to send in one write (default: what fits, or 20 with either option below)',
      wholeNumberOption('--write-size', 512),
    )
    .option(
      '--write-delay <ms>',
      'the pause between two writes (default: 0, or 20 with --xon-xoff)',
      numberOption('--write-delay', 0, 10_000),
    )
    .option('--xon-xoff', 'stop sending when the device sends XOFF, and go on at XON')
    .optionsGroup('For another kind of serial service:')
    .option('--service <uuid>', 'its UUID')
    .option('--rx <uuid>', 'LE: the characteristic to write to')
    .option('--tx <uuid>', 'LE: the characteristic that notifies (default: the same)')
    .option(
      '--instance <number>',
      'LE: which one, if the device lists the service more than once (default: 1)',
      wholeNumberOption('--instance', 255),
    )
    .option('--channel <number>', 'SPP: the RFCOMM channel', numberOption('--channel', 1, 30))
    .examples({
      'Type to a board, a line at a time': 'nuskit term sensor-1',
      'Send one command, and print the answer': "echo 'AT+VERSION' | nuskit term sensor-1 --eol crlf",
      'Use a shell over Classic Bluetooth': 'nuskit term spp://B8:27:EB:12:34:56 --raw',
    })
    .action(lazily(async () => (await import('./term.ts')).term));
}
