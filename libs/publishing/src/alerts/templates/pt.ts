import type { AlertTemplateName } from '#settings';

/** As in Portugal. */
export const pt: Record<AlertTemplateName, string> = {
  lineName: 'Linha {name}',
  oneDirection: '{line} no sentido {towards}',
  lineClosed: '{line}: circulação interrompida',
  sectionClosed: '{line}: circulação interrompida entre {ends}',
  stationsClosed: '{line}: não para em {stations}',
  someDepartures: '{line}: algumas viagens foram canceladas ou encurtadas',
  notServed: 'Sem serviço em: {stations}.',
  passThrough: 'O resto da linha funciona normalmente.',
  changeHere: 'A linha não circula além desta estação.',
  period: 'De {start} até {end}.',
  openPeriod: 'A partir de {start}, até novo aviso.',
  until: 'Até {end}.',
  untilFurtherNotice: 'Até novo aviso.',
  takeBus: '{station}: use o autocarro {buses}',
  walkToStop: 'A partir de {station}, caminhe cerca de {metres} m até à paragem {stop} e use o autocarro {buses}.',
  extended: 'Autocarro {bus} prolongado até {to}',
  extendedDetail: 'O autocarro {bus} continua de {from} para {stops}, aproximadamente a cada {minutes} min.',
  shuttle: 'Autocarro de substituição entre {from} e {to}',
  shuttleDetail:
    'Um autocarro de substituição, identificado como {bus}, passa aproximadamente a cada {minutes} min e para em {stops}.',
  lessOften: 'Autocarro {bus}: frequência reduzida',
  lessOftenDetail:
    'O autocarro {bus} passa aproximadamente a cada {minutes} min em vez de {usualMinutes}, devido a uma interrupção ferroviária.',
  busLeaves: 'O autocarro {bus} no sentido {towards} parte de {stop} {when}.',
  every: 'aproximadamente a cada {minutes} min',
  atTimes: 'às {times}',
  fromTime: '{when} a partir das {time}',
  untilTime: '{when} até às {time}',
  stopsNear: 'Para em {stations}, ou nas proximidades.',
  changeToTrain: 'Ligação em {station}: {line}.',
  walkToStation: '{station}: vá a pé até {other}',
  walkToTrain: 'Pode caminhar cerca de {metres} m até {other}: {line}.',
  callsAt: 'Para em {stops}.',
  busCancelled: 'Cancelado: autocarro {bus} no sentido {towards}, com partida de {stop} {when}.',
  reopened: 'A linha reabriu, mas algumas viagens até às {time} não serão realizadas. Confirme a sua antes de viajar.',
  sameDay: 'Das {start} às {end} de {day}.',
  stopAtStation: 'Apanhe o autocarro {buses} na paragem {stop}, junto à estação.',
  shuttleLeaves: 'O autocarro de substituição {bus} no sentido {towards} parte de {stop} {when}.',
  longerWait:
    'Devido a uma interrupção ferroviária, a espera pelo autocarro {bus} pode chegar a {minutes} min em vez de {usualMinutes}.',
};

/** Where Brazil's words differ. */
export const ptBR: Partial<typeof pt> = {
  takeBus: '{station}: pegue o ônibus {buses}',
  walkToStop: 'A partir de {station}, caminhe cerca de {metres} m até o ponto {stop} e pegue o ônibus {buses}.',
  extended: 'Ônibus {bus} prolongado até {to}',
  extendedDetail: 'O ônibus {bus} continua de {from} para {stops}, aproximadamente a cada {minutes} min.',
  shuttle: 'Ônibus de substituição entre {from} e {to}',
  shuttleDetail:
    'Um ônibus de substituição, identificado como {bus}, passa aproximadamente a cada {minutes} min e para em {stops}.',
  lessOften: 'Ônibus {bus}: frequência reduzida',
  lessOftenDetail:
    'O ônibus {bus} passa aproximadamente a cada {minutes} min em vez de {usualMinutes}, devido a uma interrupção ferroviária.',
  busLeaves: 'O ônibus {bus} no sentido {towards} parte de {stop} {when}.',
  untilTime: '{when} até as {time}',
  busCancelled: 'Cancelado: ônibus {bus} no sentido {towards}, com partida de {stop} {when}.',
  reopened: 'A linha reabriu, mas algumas viagens até as {time} não serão realizadas. Confirme a sua antes de viajar.',
  stopAtStation: 'Pegue o ônibus {buses} no ponto {stop}, junto à estação.',
  shuttleLeaves: 'O ônibus de substituição {bus} no sentido {towards} parte de {stop} {when}.',
  longerWait:
    'Devido a uma interrupção ferroviária, a espera pelo ônibus {bus} pode chegar a {minutes} min em vez de {usualMinutes}.',
};
