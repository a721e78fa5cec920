import fc from 'fast-check';

// One fixed seed keeps CI steady. Set SEED to explore others.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
