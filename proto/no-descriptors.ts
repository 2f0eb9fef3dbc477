// Takes the place of protobufjs/ext/descriptor in the bundled proto-loader, which describes each message for gRPC's
// reflection service. We offer no such service, and describing took longer than all else that loads a contract.
import protobuf from "protobufjs";

const toDescriptor = (): object => ({ file: [], $type: { toObject: () => undefined } });

for (const { prototype } of [protobuf.Root, protobuf.Type, protobuf.Enum]) Object.assign(prototype, { toDescriptor });
