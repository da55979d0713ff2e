from netrel.present.wording import birnbaum_span as birnbaum_span
