import type { FromService } from '../../shared/messages.ts'
import { fileNamePart } from '../../shared/paths.ts'
import { byRadar } from '../../shared/radars.ts'
import { messageOf } from '../../shared/UserError.ts'
import { fleetCsv } from '../export/fleetCsv.ts'
import { writeAtomically } from '../files.ts'
import { exportSession, importSession, sessionFileName } from '../sessions/sessionFile.ts'
import { VERSION } from '../version.ts'
import { Connection, type Handlers } from './Connection.ts'
import { compare, drift } from './differences.ts'
import type { Door, DoorMethod } from './Door.ts'
import { exportHandlers } from './exporting.ts'
import { fleets } from './fleet.ts'
import { requireRadar } from './radarNames.ts'
import { identifyRecording, inspectRecording, surveyWithLayout } from './recordings.ts'
import { readReference } from './reference.ts'
import { Runs, type Emit } from './Runs.ts'
import { Sessions } from './Sessions.ts'

export type { Door }

/** The app behind both doors. Each page that connects can ask anything, and hears every event. */
export class Service {
  readonly runs: Runs
  readonly #sessions: Sessions
  readonly #door: Door
  readonly #connections = new Set<Connection>()

  constructor(home: string, door: Door) {
    this.#sessions = new Sessions(home)
    this.#door = door
    this.runs = new Runs(this.#sessions, this.emit)
  }

  readonly emit: Emit = (name, payload) => {
    for (const connection of this.#connections) connection.send({ type: 'event', name, payload })
  }

  connect(send: (message: FromService) => void): Connection {
    const connection = new Connection({ ...this.#handlers(), ...this.#door.handlers }, send)
    this.#connections.add(connection)
    return connection
  }

  disconnect(connection: Connection): void {
    this.#connections.delete(connection)
    connection.close()
  }

  async close(): Promise<void> {
    for (const connection of this.#connections) this.disconnect(connection)
    await this.runs.close()
    this.#sessions.close()
  }

  #handlers(): Omit<Handlers, DoorMethod> {
    const [sessions, runs, door] = [this.#sessions, this.runs, this.#door]
    const discovery = () => import('../sources/live/discovery.ts')
    const changing = async <T>(work: () => T | Promise<T>): Promise<T> => {
      const result = await work()
      this.emit('sessions.changed', null)
      return result
    }
    return {
      'app.info': () => ({
        version: VERSION,
        door: door.name,
        home: sessions.home,
        storageProblem: this.#storageProblem(),
      }),

      'rig.list': () => sessions.store.rigs.list(),
      'rig.save': (draft) => changing(() => sessions.store.rigs.save(draft)),
      'rig.delete': ({ id }) => changing(() => sessions.store.rigs.delete(id)),
      'rig.drift': ({ id }) => drift(sessions.store, id),
      'model.list': () => sessions.store.rigs.models.list(),
      'fleet.list': () => fleets(sessions.store),
      'fleet.export': ({ name }) => {
        const text = fleetCsv(fleets(sessions.store, name))
        const fileName = [fileNamePart(name), 'fleet.csv'].filter(Boolean).join('-')
        return door.deliver(fileName, (path) => writeAtomically(path, text))
      },

      'recording.identify': ({ paths }, { signal }) => identifyRecording(paths, signal),
      'recording.survey': ({ request, rigId }, options) =>
        surveyWithLayout(
          request,
          rigId === undefined ? undefined : sessions.store.rigs.get(rigId).layout,
          options,
        ),
      'recording.inspect': ({ request }, options) => inspectRecording(request, options),
      'live.ports': async () => (await discovery()).listSerialPorts(),
      'live.topics': async (address, { signal }) => (await discovery()).surveyBridge(address, signal),
      'reference.read': (choice) => readReference(sessions, choice),

      'run.start': (request, options) => runs.start(request, options),
      'run.current': () => runs.current(),
      'run.proceed': () => runs.run.proceed(),
      'run.speed': ({ speed }) => runs.run.setSpeed(speed),
      'run.measure': ({ given, radar }) => changing(() => runs.measure(given, radar)),
      'run.practiceTape': (request) => runs.practiceTape(request),
      'run.finish': () => runs.run.finish(),
      'run.discard': () => runs.discard(),

      'session.list': (query) => sessions.list(query),
      'session.get': ({ id, radar }) => sessions.get(id, radar),
      'session.frame': ({ id, radar, elapsedS }) => sessions.store.frameAt(id, elapsedS, radar),
      'session.annotate': (annotation) => changing(() => sessions.annotate(annotation)),
      'session.finish': ({ id }, options) => changing(() => sessions.finish(id, undefined, options)),
      'session.measure': ({ id, radar, given }, options) => {
        const radars = byRadar(sessions.store.summary(id))
        const meant = requireRadar(radars, radar)
        const measured = radars.map((each) => (each === meant ? given : undefined))
        return changing(() => sessions.finish(id, measured, options))
      },
      'session.compare': ({ a, b }) => compare(sessions.store, a, b),
      'session.delete': ({ id }) => changing(() => sessions.delete(id)),
      'session.export': ({ id }) =>
        door.deliver(sessionFileName(sessions.requireEnded(id)), (path) =>
          exportSession(sessions.store, id, path),
        ),
      'session.import': async ({ path }) => {
        const { id, alreadyHere } = await changing(() => importSession(sessions.store, path))
        return { session: sessions.store.summary(id), alreadyHere }
      },

      ...exportHandlers(sessions, door),
    }
  }

  #storageProblem(): string | null {
    try {
      this.#sessions.store.rigs.list()
      return null
    } catch (error) {
      return messageOf(error)
    }
  }
}
