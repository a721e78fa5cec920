import { checkEspressifCode, ESPRESSIF, formatEspressifQr, generateEspressifCode } from '@nuskit/protocol';
import type { Way } from '../way.ts';

export const espressifWay: Way<'espressif', 'espressifCode'> = {
  name: 'espressif',
  help: "also serve Espressif's phone apps, which can set only Wi-Fi",
  needsBluetooth: "Espressif's mode",
  code: {
    key: 'espressifCode',
    variable: 'NUSKIT_ESPRESSIF_CODE',
    check: checkEspressifCode,
    generate: generateEspressifCode,
    ifReused: "The code for Espressif's app is the same as another of this device's codes.",
    inCodeFile: (code) => `For Espressif's app, exactly as written: ${code}`,
    help: "print or replace the code for Espressif's apps instead",
    example: "Show the QR code that Espressif's apps scan",
    show({ name, code, isOn }) {
      const [{ username }, qr] = [ESPRESSIF, formatEspressifQr({ name, code })];
      return {
        fields: { username, code, qr },
        terminal: { qr, lines: [`Name: ${name}`, `Username: ${username}`, `Code for the app: ${code}`] },
        note: !isOn && 'The apps work only with `espressif: true`, or `nuskit-agent run --espressif`.',
      };
    },
  },
  load: async (context) => (await import('./espressif-server.ts')).espressifServer(context),
};
