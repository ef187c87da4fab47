// Prints the milliseconds that `useRecording` takes, once its code is warm.
import assert from 'node:assert/strict';
import { WebMock } from '../../dist/index.js';
import { harFile } from '../har-file.js';

const count = Number(process.argv[2]);
const file = harFile(count);

new WebMock().useRecording(harFile(1000));
const webMock = new WebMock();
const begin = performance.now();
webMock.useRecording(file);
console.log(performance.now() - begin);
assert.equal(webMock.stubRegistry.length, count);
