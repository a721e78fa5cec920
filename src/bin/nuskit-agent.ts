import { runProgram } from '@nuskit/command/program';
import { agentProgram } from '@nuskit/peripheral/cli';

await runProgram(agentProgram());
