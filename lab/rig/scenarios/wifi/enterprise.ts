import type { AccessPointOptions, Machine } from '../../host/index.ts';

export const PKI = '/tmp/pki';
export const SERVER_DOMAIN = 'radius.example.org';

/** An 802.1X network on hostapd's own EAP server. `alice` has a password, and `sensor` a certificate. */
export const CAMPUS: AccessPointOptions = {
  ssid: 'Campus',
  security: 'enterprise',
  hostapd: [
    `eap_user_file=${PKI}/users`,
    `ca_cert=${PKI}/ca.pem`,
    `server_cert=${PKI}/server.pem`,
    `private_key=${PKI}/server.key`,
    'tls_session_lifetime=3600', // as real servers do, it resumes a session without asking for the password
  ],
};

/** Makes the certificates on the device, so that they are valid by its clock. */
export async function makeCertificates(device: Machine): Promise<void> {
  await device.output(`set -e; mkdir -p ${PKI}; cd ${PKI}
    make() {
      openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 \\
        -keyout $1.key -out $1.pem -subj "/CN=$2" "\${@:3}"
    }
    make ca 'Campus CA'
    make other-ca 'Another CA'
    signed='-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE'
    make server ${SERVER_DOMAIN} $signed
    make client sensor $signed
    openssl pkcs8 -topk8 -in client.key -out client-locked.key -passout 'pass:key phrase'
    openssl x509 -in ca.pem -outform der -out ca.der
    printf '%s\\n' '"sensor" TLS' '* PEAP,TTLS' '"alice" MSCHAPV2,TTLS-MSCHAPV2,TTLS-PAP "wonderland" [2]' >users`);
}
