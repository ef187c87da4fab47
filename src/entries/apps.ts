import './core.js';

export * from '../network/apps/index.js';
