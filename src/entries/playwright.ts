import './core.js';

export * from '../runners/playwright.js';
