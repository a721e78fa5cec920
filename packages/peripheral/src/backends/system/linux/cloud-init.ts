// At each boot, cloud-init puts back the hostname that the card was flashed with, and rebuilds /etc/hosts around it.
import { join } from 'node:path';
import { removeDurably } from '../../../host/durable-file.ts';
import { hostHas, readHostFile, writeHostFile, type Host } from './host.ts';

const SETTINGS_FILE = 'etc/cloud/cloud.cfg.d/99-nuskit-hostname.cfg';
/** `manage_etc_hosts` in the user data outranks any settings file, so the template itself must change. */
const HOSTS_TEMPLATE = 'etc/cloud/templates/hosts.debian.tmpl';
const STOCK_LINE = /^127\.0\.1\.1[ \t].*\{\{.*$/m;
/** Our line, which keeps the stock one in a template comment. The comment comes first, or it would swallow the newline. */
const OUR_LINE = /^\{# before nuskit: (.*) #\}.*$/m;

/**
 * Tells cloud-init to leave `name` alone. The files remember what they replaced, so going back to the first name, as an
 * undo does, leaves no trace.
 */
export async function keepNameFromCloudInit(host: Host, before: string, name: string): Promise<void> {
  if (!hostHas(host, 'etc/cloud')) return;
  const firstName = /^# The name before: (.*)$/m.exec((await readHostFile(host, SETTINGS_FILE)) ?? '')?.[1] ?? before;
  const isBack = name === firstName;
  if (!isBack) {
    const text = `# nuskit set this device's hostname.\n# The name before: ${firstName}\npreserve_hostname: true\n`;
    await writeHostFile(host, SETTINGS_FILE, text);
  }

  const template = (await readHostFile(host, HOSTS_TEMPLATE)) ?? '';
  const stock = template.replace(OUR_LINE, '$1');
  const wanted = isBack ? stock : stock.replace(STOCK_LINE, (line) => `{# before nuskit: ${line} #}127.0.1.1 ${name}`);
  if (wanted !== template) await writeHostFile(host, HOSTS_TEMPLATE, wanted);
  if (isBack) await removeDurably(join(host.root, SETTINGS_FILE));
}
