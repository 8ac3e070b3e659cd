# The texts that come with Claimclock. {name} is filled from the claim; [[words]] are for the handler to replace.

police_enquiry-ru:
  language: ru
  title: Запрос в полицию об уголовном деле
  to: other
  on_letterhead: true
  subject: Запрос сведений об уголовном деле
  text: |
    {insurer} рассматривает заявление о страховой выплате по договору страхования № {policy}. Страхователь — {holder}. Заявленное событие: {peril}, {occurred}. Место страхования: {address}.

    По нашим сведениям, по этому факту ведётся производство: {criminal_case}. Для решения о выплате просим сообщить:
    - возбуждено ли уголовное дело, когда и по какой статье;
    - признан ли страхователь потерпевшим и каков установленный размер ущерба;
    - установлены ли подозреваемые или обвиняемые и есть ли среди них страхователь;
    - найдено ли похищенное имущество, если оно похищалось;
    - продолжается ли производство, приостановлено или прекращено, с какого дня и по какому основанию.

    Просим также направить нам заверенные копии соответствующих постановлений в той части, в какой это допускает закон. В ответе, пожалуйста, сошлитесь на наш номер {number}.
police_enquiry-en:
  language: en
  title: Enquiry to the police about a criminal case
  to: other
  on_letterhead: true
  subject: Enquiry about a criminal case
  text: |
    {insurer} is considering a claim under policy {policy}, held by {holder}. The reported event: {peril}, {occurred}. The insured address: {address}.

    We understand that there are proceedings on this event: {criminal_case}. So that we can decide the claim, please tell us:
    - whether a criminal case has been opened, when, and under which article;
    - whether the holder is recognised as the victim, and what loss has been established;
    - whether anyone is suspected or accused, and whether the holder is among them;
    - whether any stolen property has been found;
    - whether the case goes on, or has been suspended or terminated, from what day and on what ground.

    Please also send certified copies of the rulings, as far as the law allows, and quote our number {number}.

recovery_demand-ru:
  language: ru
  title: Требование к виновнику (суброгация)
  to: liable
  on_letterhead: true
  subject: Требование о возмещении ущерба в порядке суброгации
  text: |
    Имуществу, застрахованному по договору № {policy} (страхователь — {holder}, место страхования: {address}), причинён ущерб. Событие: {peril}, {occurred}. Мы признали его страховым случаем и предоставили возмещение в размере {paid}.

    По имеющимся у нас документам, за ущерб отвечаете Вы: [[чем это подтверждается]].

    Вред возмещает тот, кто его причинил (ст. 1064 ГК РФ). К страховщику в пределах выплаченной суммы перешло право требовать этого возмещения (ст. 965 ГК РФ).

    Предлагаем в течение 30 дней со дня получения этого письма перечислить {demand} по реквизитам: [[реквизиты страховщика]]. В назначении платежа укажите номер дела {number}.

    Если Ваша ответственность застрахована или у Вас есть возражения, сообщите нам об этом в тот же срок. Иначе мы вправе обратиться в суд и потребовать также возмещения судебных расходов.
recovery_demand-en:
  language: en
  title: Demand to the person at fault (subrogation)
  to: liable
  on_letterhead: true
  subject: Demand to make good a loss, by subrogation
  text: |
    Property insured under policy {policy} (held by {holder}, at {address}) has been damaged. The event: {peril}, {occurred}. We accepted it as an insured event, and have paid indemnity of {paid}.

    The documents that we hold show that you are liable for the loss: [[what shows it]].

    Whoever causes harm must make it good (Civil Code, art. 1064). The right to demand that has passed to us, up to the sum that we paid (Civil Code, art. 965).

    Please pay {demand} within 30 days of receiving this letter, to: [[the insurer's bank details]]. Quote claim {number} with the payment.

    If your liability is insured, or you object, tell us within the same time. Otherwise we may go to court, and claim our costs too.

bank_details-ru:
  language: ru
  title: Запрос банковских реквизитов
  to: claimant
  subject: Нужны реквизиты для выплаты
  text: |
    Здравствуйте, {holder}!

    Чтобы перечислить страховое возмещение, нам нужны ваши банковские реквизиты: имя получателя, номер счёта, название и БИК банка. Удобнее всего прислать справку о реквизитах из банка.

    Данные карты и коды из СМС мы никогда не спрашиваем.
bank_details-en:
  language: en
  title: Request for bank details
  to: claimant
  subject: We need your bank details
  text: |
    Dear {holder},

    To pay the indemnity we need your bank details: the payee's name, the account's number, and the bank's name and BIC. A statement of them from your bank is easiest.

    We never ask for card details or for codes sent by text message.

unreachable-ru:
  language: ru
  title: Не удалось дозвониться
  to: claimant
  subject: Не можем с вами связаться
  text: |
    Здравствуйте, {holder}!

    Мы не смогли дозвониться до вас, чтобы обсудить [[что нужно обсудить]]. Пожалуйста, сообщите, по какому номеру и в какое время вам удобно говорить.
unreachable-en:
  language: en
  title: We could not reach you
  to: claimant
  subject: We could not reach you
  text: |
    Dear {holder},

    We could not reach you by phone to discuss [[what is to be discussed]]. Please tell us which number to call, and when.
