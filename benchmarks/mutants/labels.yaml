# Model-labelled: a language model has read each survivor with the code round it. In doubt it chose `unsafe`.
unsafe:
  derivation.branch_on_track._laid_out.230cb: "a branch's stretches are lost, so no Fahrerlaubnis is needed, and no line is searched"
  derivation.paths._limit.f2c56: "the limit of shunting is lost, and the search takes its limits from the table"
  permissions.line_block._why_not_past_their_post.98288: "a block post clears again for a train that has passed it"
  permissions.line_field.why_seen_under_way.3adbb: "a train that is seen on the line can be withdrawn"
  routes.actions.release_on_signallers_word.b1993: "'confirm arrival' frees a section too many"
  routes.progress._has_fetched_them_unseen.a6e95: "Sh 1 stays on behind a move that has fetched wagons unseen"
  table.borders._border_at.ade41: "a branch's places are not derived, so no Fahrerlaubnis is needed, and no line is searched"
  table.borders._border_at.eebdf: "a branch's places are not derived, so no Fahrerlaubnis is needed, and no line is searched"
  table.borders._past_next_piece.08074: "unseen wagons are not held beyond a spring point"
  trains.by_word._presume_it_has_drawn_back.8317c: "the section ahead of a lost shunting move is not held"
  trains.by_word.route_ends.5ffe5: "what a move may have run into is not held when its route ends"
  trains.fronts._comes_by_route.efec3: "unseen wagons are held on the wrong side"
  trains.fronts._heading_from.946cc: "a train that turns loses every second section"
  trains.fronts._runs_into_them.43961: "a report may be given to the wrong train"
  trains.fronts._runs_into_them.b43c8: "a report may be given to the wrong train"
  trains.fronts._runs_on.33e81: "a presumed front counts as certain, so its length frees a section too soon"
  trains.numbers.set_number.36e8d: "other trains lose their numbers, by which an early report is refused"
  trains.origins._has_rolled_over.453c3: "a report may be given to the wrong train"
  trains.origins._has_rolled_over.b7a87: "a report may be given to the wrong train"
  trains.origins._is_routed.2b793: "a report may be given to the wrong train"
  trains.seen_again.explains_it.5221d: "a report may be given to the wrong train"
  trains.seen_again.loco_catches_up.f34ac: "a presumed front counts as certain, so its length frees a section too soon"
  trains.tails._has_come_forward_again.d5fac: "that a train may have set back is forgotten"
  trains.unseen_moves.gone_on_into.ddc15: "a train that is not found is not presumed to have gone on"
  trains.unseen_moves.may_have_gone_back_from.e087e: "a loco that may have gone back is not held"
unsafe, outside the search:
  elements.points.throw_sent.3ebf0: "a throw that is withdrawn too late"
  permissions.branch_trains.why_not_secured.02a74: "an alarm is the only protection"
  permissions.line_block._why_not_past_their_post.1b8e3: "a train that has parted"
  permissions.line_watch._goes_out.0f14f: "a vehicle that strays onto the line"
  permissions.locks.key_turns.b2574: "an alarm is the only protection"
  trains.fronts._take_in_early_reports.e8d02: "reports in the same moment"
  trains.numbers.length_of.fbf77: "a train's own length"
  trains.numbers.set_number.c9632: "a train's own length"
  trains.track.reach_of.dda99: "reports in the same moment"
only refuses more:
  derivation.paths._limit.8f214:
  derivation.paths._path.c7106:
  derivation.ties._arrival.6ad31:
  model.state.at_rest.ba238:
  permissions.branch_track.why_not_come_from.caf67:
  permissions.line_block._why_not_past_post.02858:
  permissions.line_block._why_not_past_their_post.e3096:
  permissions.line_block._why_siding_ahead_is_open.9e364:
  permissions.line_field._why_taken.99b90:
  routes.progress.left.f50c9:
  routes.selection.as_points_lie.839c5:
  routes.selection.command.70faa:
  sites.key_board.issue.1252c:
  sites.keys._key_moved.93f17:
  table.claims._agree.1c50b:
  trains.by_word.route_ends.0dac0:
  trains.fronts._entered_by_an_unknown_train.24184:
  trains.fronts.appear.7d145:
  trains.seen_again._front_is_seen.0774d:
  trains.unseen_moves._is_being_shunted.5fa6a:
  trains.unseen_moves.may_have_gone_back_from.f8327:
wording or display:
  derivation.freeing._must_pass_signal.4b8a2:
  derivation.review._unwired_elements.74004:
  derivation.review._unwired_elements.8b395:
  elements.points.give_up.11a28:
  elements.points.move_for_signaller.c4dc6:
  elements.points.move_for_signaller.f32ca:
  permissions.line_block._trip_for.98f21:
  permissions.line_block._trip_for.f35fd:
  permissions.line_block._why_too_close.3845c:
  permissions.locks.why_stays_shut.7dae8:
  permissions.register._log_lines.0c0eb:
  permissions.register._log_lines.59024:
  permissions.signal_proof.confirm_stop.3032d:
  routes.selection.command.8a8e4:
  sites.keys._why_stuck.0c5b0:
procedure or counters:
  elements.model_clock.load_timetable.0c71f:
  permissions.branch_trains._give_number.3e221:
  routes.overlap_protection.goes_without.e4a6e:
  sites.keys.read.d0e87:
  trains.unreported.wagons_could_span.a6e7f:
equivalent:
  derivation.derive.derive.c87ad:
  derivation.ties._limit.84f04:
  routes.actions.release_behind_train.ef8f2:
  routes.progress._front_reaches.e8222:
  sites.keys._change.8ad24:
  supervision.protection.acknowledge.2e248:
  supervision.protection.alarm.bd048:
  trains.origins._could_be_passed_unseen.e9706:
crashes or hangs elsewhere:
  derivation.detection_review._tail_untold.fe1b2:
  derivation.overlap_protection.protectors.3acb6:
  derivation.ties._arrival.d0025:
  elements.model_clock.set_clock.2702a:
  kernel.kernel._dispatch.98399:
  kernel.kernel._dispatch.bc595:
  permissions.branch_trains._comes_onto_stretch.98892:
  permissions.line_watch._front_through_gate.0f620:
  permissions.line_watch._goes_out.13b41:
  requests.buttons._desk.7edb3:
  routes.guards._first_out_of_position.f60a1:
  supervision.confirming.confirm_route.f2cdc:
  supervision.overrun._has_dropped_early.31791:
