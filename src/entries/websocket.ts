import './core.js';

export * from '../websocket/index.js';
