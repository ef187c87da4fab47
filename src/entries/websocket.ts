import './core.js';

export * from '../features/websocket/index.js';
