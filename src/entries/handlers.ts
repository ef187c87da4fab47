import './core.js';

export * from '../handlers/index.js';
