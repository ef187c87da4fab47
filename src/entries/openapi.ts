import './core.js';

export * from '../openapi/index.js';
