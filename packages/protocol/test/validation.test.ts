import { describe, expect, it } from 'vitest';
import { planProblems, utf8 } from '@nuskit/protocol';
import { SSH_KEY } from '../../../test/support/world.ts';

const fieldsOf = (plan) => planProblems(plan).map(({ field }) => field);
const network = (settings) => ({ wifi: { ssid: utf8('Home'), ...settings } });
const peap = { method: 'peap', identity: 'me', domain: 'example.com' };

describe('plan validation', () => {
  it.each([
    network({ ssid: new Uint8Array(32) }),
    network({ password: 'a'.repeat(64), security: 'wpa2' }),
    network({ password: 'ü'.repeat(4), security: 'wpa2' }),
    network({ password: 'abc' }),
    network({ password: 'x'.repeat(100), security: 'wpa3' }),
    network({ password: 'p', enterprise: peap }),
    network({ ipv4: { address: '192.168.1.20/24', gateway: '192.168.1.1', dns: ['9.9.9.9'] } }),
    { hostname: 'pole-7.example.com', country: 'DE', timezone: 'America/Argentina/Buenos_Aires', sshKeys: [SSH_KEY] },
  ])('accepts case %#', (plan) => expect(planProblems(plan)).toEqual([]));

  it.each([
    ['wifi', {}],
    ['wifi.ssid', network({ ssid: new Uint8Array(0) })],
    ['wifi.ssid', network({ ssid: utf8('客'.repeat(11)) })],
    ['wifi.password', network({ password: 'seven77', security: 'wpa2' })],
    ['wifi.password', network({ password: 'x'.repeat(64), security: 'wpa2' })],
    ['wifi.password', network({ password: 'x'.repeat(129) })],
    ['wifi.password', network({ password: 'two\nlines here' })],
    ['wifi.password', network({ password: 'not needed', security: 'open' })],
    ['wifi.password', network({ security: 'wpa3' })],
    ['wifi.password', network({ password: '\ufefffrom Notepad' })],
    ['wifi.security', network({ security: 'wep', password: 'abcde' })],
    ['wifi.priority', network({ priority: 1000 })],
    ['wifi.enterprise.caCertificate', network({ password: 'p', enterprise: { method: 'peap', identity: 'me' } })],
    [
      'wifi.enterprise.caCertificate',
      network({ password: 'p', enterprise: { ...peap, insecureSkipServerVerification: true } }),
    ],
    [
      'wifi.enterprise.caCertificate',
      network({ password: 'p', enterprise: { ...peap, caCertificate: utf8('hello') } }),
    ],
    [
      'wifi.enterprise.privateKey',
      network({ enterprise: { ...peap, method: 'tls', clientCertificate: Uint8Array.of(0x30) } }),
    ],
    ['wifi.ipv4.address', network({ ipv4: { address: '192.168.1.20' } })],
    ['wifi.ipv4.address', network({ ipv4: { address: '192.168.01.20/24' } })],
    ['wifi.ipv4.address', network({ ipv4: { address: '192.168.1.255/24' } })],
    ['wifi.ipv4.gateway', network({ ipv4: { address: '192.168.1.20/24', gateway: '192.168.2.1' } })],
    ['standby.0.ssid', { ...network({}), standby: [{ ssid: utf8('Home') }] }],
    ['hostname', { hostname: '-pi' }],
    ['hostname', { hostname: 'pi\n127.0.0.1 evil' }],
    ['country', { country: 'UK' }],
    ['timezone', { timezone: '../../etc/shadow' }],
    ['time', { time: 0 }],
    ['sshKeys.0', { sshKeys: [`command="rm -rf /" ${SSH_KEY}`] }],
    ['sshKeys.0', { sshKeys: [`${SSH_KEY}\n${SSH_KEY}`] }],
    ['sshKeys.0', { sshKeys: [SSH_KEY.slice(0, 72)] }],
  ])('refuses %s in case %#', (field, plan) => expect(fieldsOf(plan)).toEqual([field]));

  it('reports every problem at once, and repeats no secret', () => {
    const plan = {
      ...network({ password: 'hunter2', security: 'wpa2' }),
      hostname: '!',
      sshKeys: ['PRIVATE KEY hunter2'],
    };
    expect(fieldsOf(plan)).toEqual(['wifi.password', 'hostname', 'sshKeys.0']);
    expect(JSON.stringify(planProblems(plan))).not.toContain('hunter2');
  });
});
