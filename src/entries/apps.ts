import './core.js';

export * from '../apps/index.js';
