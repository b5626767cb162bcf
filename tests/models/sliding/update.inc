/* core/counting/update.c */

/* Queues a scan if the object is new, and in this view. */
inline adopt(o) {
  touch(o);
  if
  :: state_is_zero(o) && !live[o] ->
     live[o] = true;
     marked[o] = (stage != NOT_TRACING && !without(born_marked));
     if :: !without(waiting) -> is_born_in(newborn, o, now) :: else fi;
     if
     :: newborn -> newborn = false; wait_for_next_view(o)
     :: else -> add(to_scan, o)
     fi
  :: else
  fi
}

inline drain_increments() {
  do
  :: to_scan != 0 ->
     take_lowest(to_scan);
     scan_view(object, !counts_all_new);
     increments[child]++;
     child = NIL
  :: else ->
     take_reference(increments);
     if :: object == NIL -> break :: else -> adopt(object); count_up(object) fi
  od
}

/* `to_scan` has the objects to release. */
inline drain_decrements() {
  do
  :: to_scan != 0 ->
     take_lowest(to_scan);
     touch(object);
     load(child, SLOT(object));
     access();
     d_step { decrements[child]++; child = NIL; free_cell(object) }
  :: else ->
     take_reference(decrements);
     if :: object == NIL -> break :: else fi;
     if
     :: stage == MARKING && (count[object] != 1 || has(held | queued, object)) &&
        !without(shading_decrements) -> shade(object)
     :: else
     fi;
     count_down(object);
     if :: state_is_zero(object) -> add(to_scan, object) :: else fi
  od
}

inline exchange_holds() {
  skip;
  d_step {
    zero_counts = (without(zero_counts) -> zero_counts : zero_counts | (held & ~TABLES));
    held = TABLES;
    to_scan = waiting;
    waiting = 0;
    view_held = view_held & ~TABLES
  }
  do
  :: view_held != 0 ->
     take_lowest(view_held);
     touch(object);
     if :: !without(not_holding_newborn) -> is_born_in(newborn, object, now) :: else fi;
     if :: newborn -> newborn = false :: else -> adopt(object); add(held, object) fi
  :: else -> break
  od;
  object = NIL
}

inline compare_views() {
  do
  :: next_logged(HISTORY);
     if :: object == NIL -> break :: else fi;
     read_view(object);
     corrected = false;
     clear_tag(object);
     pick_record(HISTORY);
     d_step {
       if
       :: child != record_value[record] || without(skipping_unchanged) ->
          increments[child]++;
          decrements[record_value[record]]++
       :: else
       fi;
       each(x, 1, RECORDS) {
         /* sgc_view.has_duplicates: one thread never has two records of a unit in a history. */
         require(counts_are_exact, place[x] != HISTORY || record_object[x] != object ||
                 x == record || (x - 1) / OPERATIONS != (record - 1) / OPERATIONS);
         if
         :: place[x] == HISTORY && record_object[x] == object && x != record &&
            without(skipping_duplicates) -> increments[child]++; decrements[record_value[x]]++
         :: else
         fi
       }
       child = NIL; record = 0
     }
  od
}

/* The closed epoch's births are the objects in its lane. */
#define is_birth(o) (counts_all_new && exists[o] && lane[o] == closed)

/* sgc_counts_update */
inline update_counts() {
  privately(suspend_trace());
  exchange_holds();
  compare_views();
  privately(drop_history());
  each(object, FIRST_CELL, OBJECTS) { if :: is_birth(object) -> adopt(object) :: else fi }
  drain_increments();
  skip;
  d_step {
    each(x, FIRST_CELL, OBJECTS) {
      if
      :: (has(zero_counts, x) || (is_birth(x) && !without(freeing_births))) && state_is_zero(x) ->
         add(to_scan, x)
      :: else
      fi
    }
    zero_counts = 0
  }
  drain_decrements();
  each(object, FIRST_CELL, OBJECTS) {
    if :: is_birth(object) && !without(clearing_survivors) -> clear_tag(object) :: else fi
  }
  object = NIL
}
