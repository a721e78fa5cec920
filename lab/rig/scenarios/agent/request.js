// request.js DEVICE METHOD <ARGUMENT: calls one method of a `Device`, and prints its result or its error as JSON.
import { json } from 'node:stream/consumers';
import { connect } from 'nuskit/client';

const [address, method] = process.argv.slice(2);
const argument = await json(process.stdin);
const device = await connect(address, { code: process.env.NUSKIT_CODE });
console.log(JSON.stringify(await device[method](argument).catch((error) => ({ error }))));
await device.close();
