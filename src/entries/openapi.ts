import './core.js';

export * from '../features/openapi/index.js';
