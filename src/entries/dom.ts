import './core.js';

export * from '../features/dom/index.js';
