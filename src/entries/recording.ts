import './core.js';

export * from '../recording/index.js';
