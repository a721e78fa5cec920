import { checkNewSetupCode, formatSetupCode, generateSetupCode } from '@nuskit/protocol';
import type { Way } from '../way.ts';

export const consoleWay: Way<'console', 'consoleCode'> = {
  name: 'console',
  help: 'also serve a text console for terminal apps (not encrypted)',
  code: {
    key: 'consoleCode',
    variable: 'NUSKIT_CONSOLE_CODE',
    check: checkNewSetupCode,
    generate: generateSetupCode,
    ifReused: "The console's code is the setup code, and anyone in range can overhear it.",
    inCodeFile: (code) => `For the text console: ${formatSetupCode(code)}`,
    help: "print or replace the text console's code instead",
    show: ({ code }) => ({ fields: { code: formatSetupCode(code) } }),
  },
  load: async ({ agent, code, log }) => new (await import('./text-console.ts')).TextConsole(agent, { code, log }),
};
